// SPDX-License-Identifier: GPL-2.0
/*
 * Deferred I/O: drawing through a mapping, and fsync().
 *
 * All that fsync() does for a driver is to run the fb_deferred_io callback, so
 * that must wait for the glass. It runs under the lock that the faults of
 * fb_deferred_io_mmap() take, which would stall a program for as long as a
 * frame is on the wire. So the mappings are tracked here: taking a frame unmaps
 * the pages, and the next fault says that drawing has begun.
 */

#include <linux/cleanup.h>
#include <linux/fdtable.h>
#include <linux/mm.h>
#include <linux/pagemap.h>
#include <linux/refcount.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "ks0108_fbdev.h"

/* From the first touch: late enough for a frame to be drawn, and before the next one's tick. */
#define KS0108_DRAWING_MS	10
/* Nothing depends on this: it is how long the callback stays pending if nobody calls fsync(). */
#define KS0108_FSYNC_IDLE_MS	50

/* Each device node has an address space of its own. */
struct ks0108_mapping {
	struct list_head node;
	struct ks0108_fbdev *fbdev;
	struct address_space *space;
	refcount_t vmas;
};

static void ks0108_take_mappings(struct ks0108_fbdev *fbdev)
{
	struct ks0108_mapping *mapping;

	lockdep_assert_held(&fbdev->mmap_lock);

	fbdev->mmap_due = 0;
	list_for_each_entry(mapping, &fbdev->mappings, node)
		unmap_mapping_range(mapping->space, 0, 0, false);
	ks0108_fbdev_take(fbdev);
}

static void ks0108_mmap_work(struct work_struct *work)
{
	struct ks0108_fbdev *fbdev = container_of(work, struct ks0108_fbdev, mmap_work);
	ktime_t due;

	scoped_guard(mutex, &fbdev->mmap_lock)
		due = fbdev->mmap_due;
	if (!due)
		return;

	/* A delayed work's jiffies are too coarse for a sixtieth of a second. */
	do {
		set_current_state(TASK_IDLE);
	} while (schedule_hrtimeout(&due, HRTIMER_MODE_ABS));

	/* If that frame was taken meanwhile, the next has queued this work again. */
	guard(mutex)(&fbdev->mmap_lock);
	if (fbdev->mmap_due == due)
		ks0108_take_mappings(fbdev);
}

/* Whoever has drawn, and now waits for the vertical blank, has finished. */
void ks0108_defio_frame_done(struct ks0108_fbdev *fbdev)
{
	guard(mutex)(&fbdev->mmap_lock);

	if (fbdev->mmap_due && fbdev->artist == current)
		ks0108_take_mappings(fbdev);
}

static void ks0108_wait_for_glass(struct fb_info *info, struct list_head *pages)
{
	struct ks0108_fbdev *fbdev = info->par;

	flush_work(&fbdev->mmap_work);
	ks0108_flush_wait(fbdev->lcd);
}

static int ks0108_fail_fsync(const void *info, struct file *file, unsigned int fd)
{
	if (S_ISCHR(file_inode(file)->i_mode) && file->private_data == info)
		filemap_set_wb_err(file->f_mapping, -EIO);

	return 0;
}

/*
 * Give fsync() something to wait for. It cannot get an error from the callback,
 * only from the file and beforehand; and fb_ops are not told which file that is.
 */
void ks0108_defio_written(struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;

	if (READ_ONCE(fbdev->lcd->failing))
		iterate_fd(current->files, 0, ks0108_fail_fsync, info);

	schedule_delayed_work(&info->deferred_work, fbdev->defio.delay);
}

static vm_fault_t ks0108_vm_fault(struct vm_fault *vmf)
{
	struct ks0108_mapping *mapping = vmf->vma->vm_private_data;
	struct ks0108_fbdev *fbdev = mapping->fbdev;
	vm_fault_t ret;

	if (vmf->pgoff >= fbdev->shadow_size >> PAGE_SHIFT)
		return VM_FAULT_SIGBUS;

	ret = vmf_insert_page(vmf->vma, vmf->address,
			      vmalloc_to_page(fbdev->shadow + (vmf->pgoff << PAGE_SHIFT)));

	/* Only now, so that no page stays mapped without a taking still to come. */
	scoped_guard(mutex, &fbdev->mmap_lock) {
		if (fbdev->mmap_due)
			return ret;

		fbdev->mmap_due = ktime_add_ms(ktime_get(), KS0108_DRAWING_MS);
		fbdev->artist = current;
		queue_work(system_highpri_wq, &fbdev->mmap_work);
		ks0108_defio_written(vmf->vma->vm_file->private_data);
	}

	return ret;
}

static void ks0108_vm_open(struct vm_area_struct *vma)
{
	struct ks0108_mapping *mapping = vma->vm_private_data;

	refcount_inc(&mapping->vmas);
}

static void ks0108_vm_close(struct vm_area_struct *vma)
{
	struct ks0108_mapping *mapping = vma->vm_private_data;

	if (!refcount_dec_and_test(&mapping->vmas))
		return;

	scoped_guard(mutex, &mapping->fbdev->mmap_lock)
		list_del(&mapping->node);
	kfree(mapping);
}

static const struct vm_operations_struct ks0108_vm_ops = {
	.open = ks0108_vm_open,
	.close = ks0108_vm_close,
	.fault = ks0108_vm_fault,
};

int ks0108_fb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ks0108_fbdev *fbdev = info->par;
	struct ks0108_mapping *mapping;

	mapping = kzalloc(sizeof(*mapping), GFP_KERNEL);
	if (!mapping)
		return -ENOMEM;

	mapping->fbdev = fbdev;
	mapping->space = vma->vm_file->f_mapping;
	refcount_set(&mapping->vmas, 1);
	scoped_guard(mutex, &fbdev->mmap_lock)
		list_add(&mapping->node, &fbdev->mappings);

	vm_flags_set(vma, VM_MIXEDMAP | VM_DONTEXPAND | VM_DONTDUMP);
	vma->vm_ops = &ks0108_vm_ops;
	vma->vm_private_data = mapping;

	return 0;
}

void ks0108_defio_init(struct ks0108_fbdev *fbdev)
{
	fbdev->defio.delay = msecs_to_jiffies(KS0108_FSYNC_IDLE_MS);
	fbdev->defio.deferred_io = ks0108_wait_for_glass;
	mutex_init(&fbdev->mmap_lock);
	INIT_LIST_HEAD(&fbdev->mappings);
	INIT_WORK(&fbdev->mmap_work, ks0108_mmap_work);
}
